// Which signals stop a run, and what a terminal that closes does to it.
import { closeSync, fstatSync, statSync } from 'node:fs';

const STANDARD_DESCRIPTORS = [0, 1, 2];
const IS_WINDOWS = process.platform === 'win32';

/** What users and batch systems send before they kill. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = IS_WINDOWS
  ? ['SIGINT', 'SIGTERM', 'SIGHUP']
  : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2', 'SIGXCPU'];

/**
 * Node undoes `nohup` at its start, and leaves no trace of it. But `nohup` also takes the terminal away, and a run
 * that has none loses nothing by a hang-up. Outside Linux, it leaves standard input alone.
 */
export function signalsToIgnore(): NodeJS.Signals[] {
  const descriptors = STANDARD_DESCRIPTORS.slice(process.platform === 'linux' ? 0 : 1);
  return IS_WINDOWS || descriptors.some(isTerminal) ? [] : ['SIGHUP'];
}

/** Unlike `isatty`, this stays true when the terminal has closed. */
export function isTerminal(descriptor: number): boolean {
  try {
    const file = fstatSync(descriptor);
    return file.isCharacterDevice() && file.rdev !== statSync('/dev/null').rdev;
  } catch {
    return false;
  }
}

/** At its exit Node restores the modes of a terminal, and aborts if that has closed. dchain changes no mode. */
export function releaseTerminal(): void {
  for (const descriptor of STANDARD_DESCRIPTORS.filter(isTerminal)) closeSync(descriptor);
}
