export enum ExitCode {
  Done = 0,
  /** A figure is below `--min-coverage` or `--min-effectiveness`, or an expected response is wrong. */
  CheckFailed = 1,
  BadInput = 2,
  InternalError = 3,
  Interrupted = 130,
}
