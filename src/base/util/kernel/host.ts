/** The first address after the arrays that the host has laid out. */
export declare const heapStart: usize;

/** Throws, so that the host can tell a memory that cannot grow from a defect. */
export declare function outOfMemory(): void;

/** Throws. Only the checked build calls it. */
export declare function outOfBounds(offset: f64, size: f64): void;
