import { objectWarningOf } from '../operations/object-risks';
import { displayName, type Operation, tableOf } from '../operations/operation';
import { planConversion } from '../sql/conversion';
import { mayBeVolatile } from '../sql/sql-text';

/** The steps whose lock lasts as long as it takes to read or rewrite a table that may be large. */
export function lockWarningsOf(operations: readonly Operation[]): string[] {
  const creations = operations.flatMap((each) =>
    each.kind === 'createTable' || each.kind === 'addPartition' || (each.kind === 'createObject' && !each.on)
      ? each
      : [],
  );
  const created = new Set(creations.map(displayName));
  return operations.flatMap((operation) => {
    if (!('table' in operation && 'name' in operation)) return objectWarningOf(operation, created, operations);
    const table = displayName(tableOf(operation));
    return (!created.has(table) && lockWarningOf(operation, table, operation.name)) || [];
  });
}

/** Those of the warnings that an online migration needs too. */
export function securityWarningsOf(operations: readonly Operation[]): string[] {
  return operations.flatMap((step) => (step.kind === 'dropObject' ? objectWarningOf(step, new Set(), operations) : []));
}

function lockWarningOf(operation: Operation, table: string, name: string): string | false {
  const rewrites = `rewrites ${table}, and blocks reads and writes meanwhile`;
  const scans = `reads all of ${table}, and blocks reads and writes meanwhile`;
  switch (operation.kind) {
    case 'alterColumnType': {
      const { check, rewrites: isRewritten } = planConversion(operation.from, operation.to, 'value');
      const fails = check === undefined ? '' : ' The migration fails whole if a value does not fit.';
      return isRewritten && `Changing ${table}.${name} to ${operation.to} ${rewrites}.${fails}`;
    }
    case 'addColumn': {
      const { computedSql, identity, fillSql, defaultSql } = operation;
      if (computedSql || identity || fillSql) return `Adding ${table}.${name} ${rewrites}.`;
      return mayBeVolatile(defaultSql) && `If its default is volatile, adding ${table}.${name} ${rewrites}.`;
    }
    case 'setNotNull':
      return `Making ${table}.${name} required ${scans}.`;
    case 'addPrimaryKey':
    case 'addUniqueConstraint':
    case 'addCheck':
      return `Adding ${name} ${scans}.`;
    case 'addForeignKey':
      return `Adding ${name} reads all of ${table}, and blocks writes to it and to ${displayName(operation.principal)} meanwhile.`;
    case 'createIndex':
      return (
        !operation.concurrently &&
        `Building ${name} blocks writes to ${table}. For a large table, add \`concurrently: true\` to that step.`
      );
    default:
      return false;
  }
}
