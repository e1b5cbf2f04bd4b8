/** The first address after the arrays that the host has laid out. */
export declare const heapStart: usize;

/** Throws, so that the host can tell a memory that cannot grow from a defect. */
export declare function outOfMemory(): void;
