// An option is one row of plain data. Its flag, its type, its checks, its help and its part in a checkpoint all follow.

export interface ValueTypes {
  flag: boolean;
  integer: number;
  number: number;
  percent: number;
  /** From 0 to 1. The command line takes a percentage too. */
  share: number;
  seconds: number;
  volts: number;
  text: string;
  path: string;
  paths: string | readonly string[];
  names: readonly string[];
}

export interface OptionRow<Value = unknown> {
  readonly type: keyof ValueTypes | 'choice' | 'object' | 'custom';
  readonly help: string;
  readonly default?: string | number | boolean;
  /** Limits of a number. The first two are included. */
  readonly least?: number;
  readonly most?: number;
  readonly above?: number;
  readonly below?: number;
  readonly choices?: readonly string[];
  /** The rows of an object's own keys. */
  readonly keys?: OptionRows;
  /** Default: the name in kebab case, after `no-` if a flag is true by default. False for an option of the library alone. */
  readonly flag?: string | false;
  /** What help calls the value. */
  readonly argument?: string;
  /** Its heading in help. */
  readonly group?: string;
  readonly isRequired?: boolean;
  /** For a path that is written, not read. */
  readonly isOutput?: boolean;
  /** The options that the command line refuses beside it. */
  readonly conflicts?: readonly string[];
  /** For a fault model's option: the commands that take it. Default: all that take the model. */
  readonly commands?: readonly string[];
  /**
   * All three are in the summary's settings. A checkpoint holds only while the options that decide the `result` stay
   * the same. Those that decide the `finish` act on the complete set alone, and a merge applies them.
   */
  readonly decides?: 'result' | 'finish' | 'speed' | false;
  /** For `custom`: throws unless the value is good, and turns a flag's text into it. */
  check?(value: Value, name: string): void;
  parse?(text: string, earlier?: unknown): unknown;
}

export type OptionRows = Readonly<Record<string, OptionRow>>;

type ValueOf<Row> = Row extends { type: infer Type extends keyof ValueTypes }
  ? ValueTypes[Type]
  : Row extends { choices: readonly (infer Choice)[] }
    ? Choice
    : Row extends { keys: infer Keys }
      ? Values<Keys> & {
          readonly [Key in keyof Keys as Keys[Key] extends { isRequired: true } ? Key : never]: ValueOf<Keys[Key]>;
        }
      : Row extends OptionRow<infer Value>
        ? Value
        : never;

/** What a caller may give. */
export type Values<Rows> = { readonly [Name in keyof Rows]?: ValueOf<Rows[Name]> };

/** The same with the defaults filled in. */
export type Filled<Rows> = Values<Rows> & {
  readonly [Name in keyof Rows as Rows[Name] extends { default: unknown } ? Name : never]: ValueOf<Rows[Name]>;
};

/** Puts rows under one heading. */
export function group<const Rows extends OptionRows>(heading: string, rows: Rows): Rows {
  return Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, { group: heading, ...row }])) as Rows;
}

export function custom<Value>(row: Omit<OptionRow<Value>, 'type'>): OptionRow<Value> {
  return { type: 'custom', ...row };
}

/** The options that these rows name. */
export function pick<Rows extends OptionRows>(rows: Rows, options: object): Values<Rows> {
  const given = Object.entries(options).filter(([name, value]) => value !== undefined && Object.hasOwn(rows, name));
  return Object.fromEntries(given) as Values<Rows>;
}

export function withDefaults<Rows extends OptionRows>(rows: Rows, options: object): Filled<Rows> {
  const defaults = Object.entries(rows).flatMap(([name, row]) =>
    row.default === undefined ? [] : [[name, row.default]],
  );
  return { ...Object.fromEntries(defaults), ...pick(rows, options) };
}

export function flagOf(name: string, row?: OptionRow): string {
  const words = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return row?.flag || `--${row?.default === true ? 'no-' : ''}${words}`;
}

/** The files that the options name for reading, each with its option. */
export function inputFiles(rows: OptionRows, options: object): { role: string; file: string }[] {
  return Object.entries(pick(rows, options)).flatMap(([role, value]) =>
    isFileRow(rows[role]) && !rows[role].isOutput ? [value].flat().map((file) => ({ role, file: file as string })) : [],
  );
}

export function isFileRow({ type }: OptionRow): boolean {
  return type === 'path' || type === 'paths';
}
