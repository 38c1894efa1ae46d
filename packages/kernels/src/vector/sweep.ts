// A kernel that visits twenty vectors within one block reads 4 KiB of each at a time, too little for the prefetcher.
// So on long vectors a thread takes a few of them at a time through a stretch of blocks, over which the vector that
// they have in common stays in cache. The bits are the same.
import type { Schedule } from "../runtime/control";
import type { BlockOperation } from "./operation";
import { BLOCK } from "./vector";

/** The blocks in a stretch. */
const STRETCH = 32;
/** The stretches that each of several threads needs, to share them out evenly. */
const LEAST_STRETCHES = 4;

export const BY_STRETCHES: Schedule = { ways: 0, distance: 0, grain: STRETCH };

/** Whether an operation is run a stretch at a time. */
export const isSweep = (operation: BlockOperation): boolean => operation.order === BY_STRETCHES;

export const suitsSweeps = (size: number, threads: number): boolean =>
  size > STRETCH * BLOCK * (threads === 1 ? 1 : LEAST_STRETCHES * threads);
