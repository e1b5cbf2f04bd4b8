const SUFFIX = '(?:a|c|d|e|g|m|p|q|ce|pe|in|io|io_q|hib|pst|_?core|_io)?(?:\\d*|_?\\d+v\\d+)!?';
const HIGH = new RegExp(`^(?:(?:[ad]|io)?v(?:dd|cc)|v[ad]?pwr|kapwr|lowlvpwr|vpb|vnw|vbp)${SUFFIX}$`, 'i');
const LOW = new RegExp(`^(?:(?:[ad]|io)?v(?:ss|ee)|(?:[adv]|v[ad])?gnd|vnb|vpw|vbn|vsubs?)${SUFFIX}$`, 'i');
const STEM = /^(?:(?:[ad]|io)?v(?:dd|cc|ss|ee)|v\w?pwr|\w{0,2}gnd|vbat|vswitch|vpp)/i;

/** The level of a supply or a well, by the names that libraries commonly give them. */
export function supplyLevel(name: string): 0 | 1 | undefined {
  if (HIGH.test(name)) return 1;
  return LOW.test(name) ? 0 : undefined;
}

export function isSupplyName(name: string): boolean {
  return supplyLevel(name) !== undefined;
}

/** A looser test, which is enough for an inout port that nothing reads. */
export function startsAsSupply(name: string): boolean {
  return isSupplyName(name) || STEM.test(name);
}
