let steps: u64 = 0;

export function spend(count: i32): void {
  steps += <u64>count;
}

/** Steps taken so far: a measure of cost that repeats exactly. */
export function work(): f64 {
  return <f64>steps;
}
