// Starts the WebAssembly kernels. Their sources are the `kernel` folders; scripts/build-kernel.mjs names them.
import { readFileSync } from 'node:fs';
import { builtFile } from './built-file.js';
import { memoryCeiling } from './machine.js';

export type KernelName =
  'narrow' | 'wide' | 'ternary' | 'cube' | 'multiple-target' | 'encoder' | 'implications' | 'solver';

/** The part of the WebAssembly API in use here, which Node's type declarations leave out. */
declare const WebAssembly: {
  Module: { new (bytes: Uint8Array): object; imports(module: object): { module: string }[] };
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

/** An array by its content, or by its length in words if it starts as zeros. */
export type KernelArray = Int32Array | Uint8Array | number;

/** The kernels take limits as 32-bit integers. */
export const NO_LIMIT = 2 ** 31 - 2;

export const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
/** Arrays start on a cache line, so that no block straddles more lines than it must. */
const ALIGNMENT = 64;

/** The build that checks every index. It is slower, and is not in the package. */
const IS_CHECKED = Boolean(process.env.DCHAIN_CHECKED);

const modules = new Map<KernelName, object>();

/** A kernel's memory cannot grow any more. */
export class KernelFull extends RangeError {}

/** A kernel on a memory of its own. It imports each count, and the address of each array, by name. */
export class Kernel<Exports, ArrayName extends string = string> {
  readonly exports: Exports;
  private readonly memory: { buffer: ArrayBuffer };
  private readonly imports: Record<string, number>;

  constructor(
    name: KernelName,
    counts: Record<string, number>,
    private readonly arrays: Record<ArrayName, KernelArray>,
  ) {
    const entries: [string, KernelArray][] = Object.entries(arrays);
    const imports: Record<string, number> = { ...counts, heapStart: ALIGNMENT };
    for (const [array, content] of entries) {
      if (IS_CHECKED) imports.heapStart += ALIGNMENT;
      imports[array] = imports.heapStart;
      imports.heapStart += Math.ceil(byteLength(content) / ALIGNMENT) * ALIGNMENT;
    }
    const pages = Math.ceil(imports.heapStart / PAGE_BYTES);
    if (pages > MOST_PAGES)
      throw new RangeError('out of memory: the circuit and its faults need more than 4 GB in one kernel');
    this.imports = imports;
    const maximum = Math.floor(memoryCeiling(pages * PAGE_BYTES) / PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum });
    for (const [array, content] of entries) {
      if (IS_CHECKED) new Uint32Array(this.memory.buffer, imports[array] - 4, 1)[0] = byteLength(content);
      if (content instanceof Uint8Array) this.bytes(imports[array], content.length).set(content);
      else if (typeof content !== 'number') this.array(array as ArrayName).set(content);
    }
    // AssemblyScript names an import after the file that declares it.
    const module = compiled(name);
    const files = WebAssembly.Module.imports(module).map((it) => [
      it.module,
      { ...imports, memory: this.memory, outOfMemory, outOfBounds },
    ]);
    this.exports = new WebAssembly.Instance(module, Object.fromEntries(files)).exports as Exports;
  }

  /** One of the arrays that the kernel was started with. Like every view, it is void once the kernel allocates. */
  array(name: ArrayName): Int32Array {
    return new Int32Array(this.memory.buffer, this.imports[name], byteLength(this.arrays[name]) >> 2);
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address >>> 0, length);
  }

  /** The items of a kernel's `List`. */
  list(address: number): Int32Array {
    const [items, length] = new Uint32Array(this.memory.buffer, address >>> 0, 2);
    return new Int32Array(this.memory.buffer, items, length);
  }
}

function outOfMemory(): never {
  throw new KernelFull('a kernel is out of memory');
}

function outOfBounds(offset: number, size: number): never {
  throw new Error(`a kernel went to byte ${offset} of an array of ${size}`);
}

function compiled(name: KernelName): object {
  let module = modules.get(name);
  if (module === undefined) {
    module = new WebAssembly.Module(readFileSync(builtFile(`${IS_CHECKED ? 'checked' : 'kernel'}/${name}.wasm`)));
    modules.set(name, module);
  }
  return module;
}

function byteLength(content: KernelArray): number {
  return typeof content === 'number' ? content * 4 : content.byteLength;
}
