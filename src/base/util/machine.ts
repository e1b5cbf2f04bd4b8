// The limits that a machine sets, as opposed to those of dchain.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

const MEGABYTE = 2 ** 20;
/** Without this flag, Node reserves 10 GB of addresses for each WebAssembly memory, however small. */
export const SMALL_MEMORIES_FLAG = '--disable-wasm-trap-handler';

/** The shares of a limited address space: for the largest memory, and for a kernel on a small circuit to grow into. */
const LARGEST_SHARE = 1 / 8;
const ROOM_SHARE = 1 / 64;
const MOST_ROOM = 256 * MEGABYTE;
const LARGEST_MEMORY = 4096 * MEGABYTE;
/** A kernel allocates up to this many times what it is given. */
const GROWTH = 32;
const KERNELS_PER_THREAD = 6;
/** The addresses that Node itself takes: at its start, and for each thread. */
const NODE_BYTES = 1024 * MEGABYTE;
const THREAD_BYTES = 512 * MEGABYTE;

let knownAddressSpace: number | undefined;

/** The bytes that `ulimit -v` allows. Only Linux enforces that. */
export function addressSpace(): number {
  knownAddressSpace ??= readAddressSpace();
  return knownAddressSpace;
}

function readAddressSpace(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8');
    return Number.parseInt(limits.split('Max address space')[1], 10) || Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

export function largestMemory(): number {
  return Math.min(LARGEST_MEMORY, addressSpace() * LARGEST_SHARE);
}

/** The size that a kernel may grow to. All of it is reserved at once, so under a limit it must leave room for others. */
export function memoryCeiling(initialBytes: number): number {
  if (!Number.isFinite(addressSpace())) return LARGEST_MEMORY;
  const room = Math.min(MOST_ROOM, addressSpace() * ROOM_SHARE);
  return Math.max(initialBytes, Math.min(largestMemory(), room + initialBytes * GROWTH));
}

/** With the calling one. V8 ends the whole process if a thread finds no addresses for its heap. */
export function mostThreads(): number {
  const threadBytes = THREAD_BYTES + KERNELS_PER_THREAD * memoryCeiling(0) + largestMemory();
  return Math.max(1, Math.floor((addressSpace() - NODE_BYTES) / threadBytes));
}

/** The cores that this process may keep busy: those that it can run on, or fewer under a container's CPU quota. */
export function usableCores(root = '/', available = availableParallelism()): number {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(join(root, ...path), 'utf8');
    } catch {
      return '';
    }
  };
  const groups = read('proc/self/cgroup');
  let cores = available;
  // A limit on any group above the process's own binds it too. In a container, its own is the top.
  for (const [isUnified, own = '/'] of [
    [true, /^0::(.*)$/m.exec(groups)?.[1]],
    [false, /[:,]cpu(?:,[^:]*)?:(.*)$/m.exec(groups)?.[1]],
  ] as const) {
    const steps = own.split('/');
    for (let depth = 1; depth <= steps.length; depth++) {
      const folder = join('sys/fs/cgroup', isUnified ? '' : 'cpu', ...steps.slice(0, depth));
      const limit = isUnified
        ? read(folder, 'cpu.max')
        : `${read(folder, 'cpu.cfs_quota_us')} ${read(folder, 'cpu.cfs_period_us')}`;
      const [quota, period] = limit.trim().split(/\s+/).map(Number);
      if (quota > 0 && period > 0) cores = Math.min(cores, Math.ceil(quota / period));
    }
  }
  return cores;
}

function isFailedAllocation(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  // Emscripten turns the first kind into the second.
  const isFromEngine = error instanceof RangeError || error.name === 'RuntimeError';
  return isFromEngine && /could not allocate|allocation failed|out of memory/i.test(error.message);
}

/** The limit on memory that is most likely at fault, and its remedy. */
export function memoryAdvice(): string {
  if (!Number.isFinite(addressSpace()))
    return 'A kernel may use 4 GB if the machine has them: use fewer --threads, or fewer faults with --sample';
  const limit = `The address space is limited to ${Math.round(addressSpace() / MEGABYTE)} MB: raise it with ulimit -v`;
  if (hasNodeFlag(SMALL_MEMORIES_FLAG)) return `${limit}, as it is too small even with ${SMALL_MEMORIES_FLAG}`;
  return `${limit}, or use a Node that has ${SMALL_MEMORIES_FLAG} (20.15, 22.2 or later), which needs far less`;
}

export function hasNodeFlag(flag: string): boolean {
  return `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`.replaceAll('_', '-').includes(flag);
}

/** If a limit of the machine caused the error: which one, and what to do. */
export function machineLimit(error: unknown): string | undefined {
  if (isFailedAllocation(error)) return `out of memory. ${memoryAdvice()}`;
  const { code } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'ENOMEM') return `out of memory. ${memoryAdvice()}`;
  if (code === 'EMFILE') return 'too many files are open: raise the limit with ulimit -n';
  if (code === 'ENFILE') return 'the system has too many files open: try again when it has fewer';
  return undefined;
}
