import fc from 'fast-check';
import { connect } from '../../src/diagram/connectors';
import type { Diagram, DiagramTable, Relationship } from '../../src/diagram/diagram';
import { excerpt } from '../../src/diagram/excerpt';
import { layOut } from '../../src/diagram/layout';
import { printMermaid } from '../../src/diagram/mermaid';
import { printSvg } from '../../src/diagram/svg';

const table = (name: string, ...columns: string[]): DiagramTable => ({
  name,
  isView: false,
  columns: columns.map((column) => ({ name: column, type: 'text', nullable: false, keys: [] })),
});

const relationship = (principal: string, dependent: string, column: string): Relationship => ({
  principal: { table: principal, columns: ['id'], cardinality: 'one' },
  dependent: { table: dependent, columns: [column], cardinality: 'many' },
});

describe('a name with markup in it', () => {
  const NAME = '<b>"a" & b\n';
  const diagram: Diagram = { tables: [table(NAME, 'id', NAME, 'pk')], relationships: [relationship(NAME, NAME, NAME)] };

  it('stays text in an SVG', () => {
    expect(printSvg(diagram)).toContain('>&#60;b&#62;&#34;a&#34; &#38; b\ufffd</text>');
    expect(printSvg(diagram)).not.toContain('<b>');
  });

  it('stays text in Mermaid', () => {
    const quoted = '"#60;b#62;#34;a#34; #38; b#10;"';
    expect(printMermaid(diagram).split('\n  ')).toEqual([
      'erDiagram',
      `${quoted} {`,
      '  text id',
      `  text _b__a____b_ ${quoted}`,
      '  text _pk "pk"',
      '}',
      `${quoted} ||--o{ ${quoted} : ${quoted}\n`,
    ]);
  });
});

it('keeps Mermaid from taking a name for a direction', () => {
  const name = 'wind Direction LR';
  const text = printMermaid({
    tables: [table(name, 'id')],
    relationships: [relationship(name, name, 'direction\ttb')],
  });
  expect(text).toContain('"wind Direction#32;LR" {');
  expect(text).not.toMatch(/direction\s/i);
});

describe('an excerpt', () => {
  const tables = ['a', 'b', 'c', 'd'].map((name) => ({
    ...table(name),
    source: { name, schema: name === 'a' ? 'far' : undefined },
  }));
  const chain: Diagram = {
    tables,
    relationships: [relationship('a', 'b', 'x'), relationship('b', 'c', 'x'), relationship('c', 'd', 'x')],
  };

  it.each([
    [{ around: ['b'] }, 'abc', 2],
    [{ around: ['far.a'], depth: 2 }, 'abc', 2],
    [{ around: ['a', 'd'], depth: 0 }, 'ad', 0],
    [{ schemas: ['public'] }, 'bcd', 2],
    [{ around: ['b'], schemas: ['public'] }, 'bc', 1],
  ])('of %j holds %s', (focus, names, lines) => {
    const found = excerpt(chain, focus);
    expect([found.tables.map(({ name }) => name).join(''), found.relationships.length]).toEqual([names, lines]);
  });

  it('refuses a name that the model lacks', () => {
    expect(() => excerpt(chain, { schemas: ['fat'] })).toThrow(
      "--schema 'fat' is no schema of the model. Did you mean 'far'?",
    );
  });
});

describe('the layout', () => {
  it('puts unrelated tables in rows, and not in one tall column', () => {
    const { width, height } = layOut({
      tables: Array.from({ length: 20 }, (_, n) => table(`view${n}`, 'a', 'b')),
      relationships: [],
    });
    expect(width).toBeGreaterThan(height);
  });

  it('has a size for a model without tables', () => {
    expect(printSvg({ tables: [], relationships: [] })).toContain('viewBox="0 0 32 32"');
  });

  it('keeps tables apart and on the page, and lines out of tables, with cycles and parallel keys too', () => {
    const index = fc.nat(7);
    const property = fc.property(fc.array(fc.tuple(index, index), { maxLength: 14 }), (pairs) => {
      const relationships = pairs.map(([from, to], n) => relationship(`t${from}`, `t${to}`, `key${'_'.repeat(n)}`));
      const tables = Array.from({ length: 8 }, (_, n) => {
        const keys = relationships.flatMap(({ dependent }) => (dependent.table === `t${n}` ? dependent.columns : []));
        return table(`t${n}`, 'id', ...keys);
      });
      const layout = layOut({ tables, relationships });
      const boxes = [...layout.boxes.values()];
      const overlapping = (left: number, top: number, right: number, bottom: number): number =>
        boxes.filter((b) => left < b.left + b.width && right > b.left && top < b.top + b.height && bottom > b.top)
          .length;
      for (const b of boxes) expect(overlapping(b.left, b.top, b.left + b.width, b.top + b.height)).toBe(1);

      for (const { path } of connect(relationships, layout)) {
        let [x, y] = [0, 0];
        for (const [, command, text] of path.matchAll(/([A-Z])([^A-Z]+)/g)) {
          const numbers = text!.split(' ').map(Number);
          const [toX, toY] = (
            command === 'H' ? [numbers[0], y] : command === 'V' ? [x, numbers[0]] : numbers.slice(-2)
          ) as [number, number];
          if (command !== 'M')
            expect(overlapping(Math.min(x, toX), Math.min(y, toY), Math.max(x, toX), Math.max(y, toY))).toBe(0);
          [x, y] = [toX, toY];
          expect(x > 0 && x < layout.width && y > 0 && y < layout.height).toBe(true);
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});
