// Loaded into dchain with --require, to make something happen at an exact point of a run. MISHAP is `WHAT:CALLS:N`:
// at the Nth call of one of the comma-separated functions of node:fs, WHAT is a signal, an error code or `hang`.
const fs = require('node:fs');

const { MISHAP, MISHAP_TASK, SLURM_ARRAY_TASK_ID, SLURM_RESTART_COUNT } = process.env;
const [what, calls, moment] = MISHAP.split(':');
const isMeant = MISHAP_TASK === undefined || (MISHAP_TASK === SLURM_ARRAY_TASK_ID && !SLURM_RESTART_COUNT);
let count = 0;
for (const name of isMeant ? calls.split(',') : []) {
  const real = fs[name];
  fs[name] = (...parameters) => {
    if (++count === Number(moment)) strike(name);
    return real(...parameters);
  };
}

function strike(syscall) {
  if (what.startsWith('SIG')) process.kill(process.pid, what);
  else if (what !== 'hang') throw Object.assign(new Error(what), { code: what, syscall });
  else {
    fs.writeSync(2, 'hanging\n');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300_000);
  }
}
