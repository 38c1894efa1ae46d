import { groupBy } from "../collections";
import type { KernelRecord } from "../results/records";
import { median } from "../statistics";
import { count, decimal, duration, figures, percent, type Table, words } from "./table";

export function kernelsTable(records: readonly KernelRecord[]): Table {
  return {
    title: "Kernels against their bounds",
    note: "A bound in GB/s is a plain read of as many bytes. One in Gflop/s is a loop of 128-bit products and sums. Bytes are counted as for CSR, so a tighter format can pass 100%.",
    columns: [...words("Kernel", "Input"), ...figures("Threads", "Time", "Rate", "Bound", "Share")],
    rows: groupBy(records, ({ kernel, size, threads }) => `${kernel} ${size} ${threads}`).map((rounds) => {
      const { kernel, size, threads, unit } = rounds[0];
      const typical = (figure: (round: KernelRecord) => number): number => median(rounds.map(figure));
      return [
        kernel,
        size,
        count(threads),
        duration(typical(({ seconds }) => seconds)),
        `${decimal(typical(({ rate }) => rate))} ${unit}`,
        `${decimal(typical(({ bound }) => bound))} ${unit}`,
        percent(typical(({ rate, bound }) => rate / bound)),
      ];
    }),
  };
}
