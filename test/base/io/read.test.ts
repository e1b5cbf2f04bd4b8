import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { contentLines, excerpt } from '../../../src/base/io/lines.js';
import { readBytes, readText } from '../../../src/base/io/read.js';
import { scratchFile, scratchFolder } from '../../support/files.js';

const TEXT = '# Größe\nINPUT(a)\n\nOUTPUT(a)\n';

describe('readText', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['Latin-1', Buffer.from(TEXT, 'latin1')],
    ['two files with marks, joined', Buffer.from(`\ufeff${TEXT.replace('\n', '\r\n\ufeff')}`)],
    ['UTF-16 LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
    ['UTF-16 LE with no mark', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16 BE with no mark', Buffer.from(TEXT, 'utf16le').swap16()],
    ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
    ['a DOS end-of-file character', Buffer.from(`${TEXT}\x1a`)],
  ])('reads %s, plain or gzipped under any name', (_, bytes) => {
    expect(readText(scratchFile('plain.gz', bytes))).toBe(TEXT);
    expect(readText(scratchFile('zipped.txt', gzipSync(bytes)))).toBe(TEXT);
  });

  it('keeps UTF-8 names beside a Latin-1 comment', () => {
    const bytes = Buffer.concat([Buffer.from('# Größe\n', 'latin1'), Buffer.from('INPUT(größe)\n')]);
    expect(readText(scratchFile('mixed', bytes))).toBe('# Größe\nINPUT(größe)\n');
  });

  it('says why a file cannot be read', () => {
    const folder = scratchFolder();
    expect(() => readText(join(folder, 'gone'))).toThrow(/gone: cannot read: no such file/);
    expect(() => readText(folder)).toThrow(/it is a folder/);
    expect(() => readText(scratchFile('a.out', Buffer.from([127, 69, 76, 70, 0, 0, 1])))).toThrow(/a.out:1: .*binary/);
    expect(() => readText(scratchFile('torn', 'a\nb\nc\0d'))).toThrow(/torn:3: .*zero byte/);
    expect(() => readText(scratchFile('list.xlsx', 'PK\x03\x04\x14\0'))).toThrow(/list.xlsx: .*save it as CSV/);
    expect(() => readText(scratchFile('c.xz', Buffer.from('fd377a585a00', 'hex')))).toThrow(/not with gzip/);
    expect(() => readText(scratchFile('cut.gz', gzipSync(TEXT).subarray(0, 20)))).toThrow(/cut.gz: .*cut short/);
  });
});

describe('lines', () => {
  it('drops comments and blank lines, but keeps line numbers and a # inside a word', () => {
    expect([...contentLines('# title\n\n a#1 sa0  # why\n\tlast')]).toEqual([
      { text: 'a#1 sa0', line: 3 },
      { text: 'last', line: 4 },
    ]);
  });

  it('keeps excerpts short and free of control characters', () => {
    expect(excerpt('x'.repeat(1000))).toBe(`"${'x'.repeat(40)}..."`);
    expect(excerpt('a b\xa0c')).toBe('"a b\\u00a0c"');
    expect(excerpt('a\x1b[2J')).toBe('"a\\u001b[2J"');
  });
});

it('refuses a file past the limit: plain, gzipped or without end', () => {
  const large = Buffer.alloc(2 ** 20 + 1, 'a');
  for (const file of [scratchFile('plain', large), scratchFile('zipped', gzipSync(large)), '/dev/zero'])
    expect(() => readBytes(file, 2 ** 20)).toThrow(`${file}: the file holds more than the limit of 1 MB`);
});
