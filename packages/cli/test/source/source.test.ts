import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { commentText, propertyKey, readSource, stringLiteral } from '../../src/source';

describe('readSource', () => {
  const TEXT = 'class Båt {}\n// ⛵\n';
  const folder = mkdtempSync(join(tmpdir(), 'keelson-source-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  it.each([
    ['with a BOM', Buffer.from(`\ufeff${TEXT}`)],
    ['with CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
    ['as UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['as UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
    ['as UTF-16 without a BOM', Buffer.from(TEXT, 'utf16le')],
  ])('gives the same text for a file saved %s', (_, bytes) => {
    writeFileSync(join(folder, 'boat.ts'), bytes);
    expect(readSource(join(folder, 'boat.ts'))).toBe(TEXT);
  });

  it('refuses a legacy code page, and names the line', () => {
    writeFileSync(join(folder, 'boat.ts'), Buffer.from("\ntype Sky = 'blå';", 'latin1'));
    expect(() => readSource(join(folder, 'boat.ts'))).toThrow('boat.ts:2 is not UTF-8');
  });
});

describe('text in generated source', () => {
  it('stays text as a literal, a key and a comment, also once saved as UTF-8', () => {
    const piece = fc.constantFrom("'", '\\', '\n', '\r', '\u2028', '\0', '\ud800', '*/', '__proto__', 'a', '1', '⛵');
    const property = fc.property(fc.string({ unit: piece, maxLength: 5 }), (text) => {
      const code = `/* ${commentText(text)} */ // ${commentText(text)}\nreturn { ${propertyKey(text)}: ${stringLiteral(text)} };`;
      expect(Object.entries(new Function(Buffer.from(code).toString())())).toEqual([[text, text]]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
