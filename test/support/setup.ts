// What no test may cause unnoticed, whatever it asserts.
import { afterEach, expect } from 'vitest';

// Kernels that a test starts itself check every index. The programs that it starts use the kernels that are shipped.
process.env.DCHAIN_CHECKED = '1';
await import('../../src/base/util/wasm.js');
delete process.env.DCHAIN_CHECKED;

const warnings = [];
process.on('warning', ({ message }) => warnings.push(message));

// The main thread redoes the work of a worker that dies, so the results alone would not show it.
afterEach(async () => {
  await new Promise(process.nextTick);
  expect(warnings.splice(0).filter((message) => /worker thread/.test(message))).toEqual([]);
});
