// What a kernel run by `runTeam` needs from its host, so that a failed thread gives an error and never a hang.

/**
 * Call in every loop that waits for another thread, with the number of looks taken so far in this wait.
 * It unwinds the kernel if another thread has failed, and naps once the wait has grown long.
 */
export declare function stall(looks: i32): void;

/**
 * Call at least once a second while working. A worker that stays silent for ten seconds is taken for dead.
 * It too unwinds the kernel if another thread has failed, or if the caller ends the job.
 */
export declare function heartbeat(): void;
