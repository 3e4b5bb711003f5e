export const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Runs `work` at once if it is idle, and otherwise once more when it has finished and rested. */
export function paced(work: () => unknown, rest: number): () => void {
  let busy = false;
  let wanted = false;
  const run = async () => {
    wanted = busy;
    if (busy) return;
    busy = true;
    try {
      await work();
    } finally {
      await pause(rest);
      busy = false;
      if (wanted) void run();
    }
  };
  return () => void run();
}

/** crypto.randomUUID is missing on plain HTTP, which is how an office network often serves this. */
export const uniqueKey = (): string => crypto.getRandomValues(new Uint32Array(3)).join("-");
