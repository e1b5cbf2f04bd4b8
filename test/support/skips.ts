// A reporter. With DCHAIN_NO_SKIPS, which CI sets, a skipped test fails the run unless its reason is listed here.

const ALLOWED = [
  // The benchmark circuits are not part of the project.
  /set DCHAIN_DATA/,
  // The test never lets Slurm listen on a public address.
  /Slurm cannot be bound to 127.0.0.1/,
  // The flag came with Node 20.15.
  /needs a later Node/,
];

export default class Skips {
  onTestRunEnd(modules) {
    if (!process.env.DCHAIN_NO_SKIPS) return;
    for (const test of modules.flatMap((module) => [...module.children.allTests('skipped')])) {
      const { note = 'no reason given' } = test.result();
      if (ALLOWED.some((reason) => reason.test(note))) continue;
      console.error(`skipped, and not listed in test/support/skips.ts: ${test.fullName} (${note})`);
      process.exitCode = 1;
    }
  }
}
