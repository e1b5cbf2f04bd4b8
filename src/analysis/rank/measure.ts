/** Besides exciting a bridge, a vector must meet the victim's necessary assignments, or else observe the victim. */
export type Measure = 'observability' | 'necessary';
export const MEASURES: readonly Measure[] = ['observability', 'necessary'];
