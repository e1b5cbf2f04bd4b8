const SUFFIX = '(?:a|c|d|e|m|p|q|ce|pe|in|io|pst)?\\d*!?';
const HIGH = new RegExp(`^(?:[ad]?v(?:dd|cc)|vpwr|kapwr|lowlvpwr|vpb|vnw|vbp)${SUFFIX}$`, 'i');
const LOW = new RegExp(`^(?:[ad]?v(?:ss|ee)|[adv]?gnd|vnb|vpw|vbn|vsubs?)${SUFFIX}$`, 'i');

/** The level of a supply or a well, by the names that libraries commonly give them. */
export function supplyLevel(name: string): 0 | 1 | undefined {
  if (HIGH.test(name)) return 1;
  return LOW.test(name) ? 0 : undefined;
}

export function isSupplyName(name: string): boolean {
  return supplyLevel(name) !== undefined;
}
