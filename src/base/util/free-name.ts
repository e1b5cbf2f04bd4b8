/** `NAME$1`, or with the first higher number that is not taken. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  for (let serial = 1; ; serial++) if (!isTaken(`${name}$${serial}`)) return `${name}$${serial}`;
}

/** The first to have a name keeps it, unless it is reserved. The others get a suffix, and no name that is in use. */
export function distinctNames(names: readonly string[], isReserved: (name: string) => boolean = () => false): string[] {
  const inUse = new Set(names);
  const given = new Set<string>();
  return names.map((name) => {
    const own = given.has(name) || isReserved(name) ? freeName(name, (it) => inUse.has(it) || isReserved(it)) : name;
    given.add(own);
    inUse.add(own);
    return own;
  });
}
