import type { Call } from '../contracts/session';
import { ValueError } from '../errors/usage-errors';
import { textFault } from '../sql/text-fault';
import { Answer } from './answer';
import type { Bytes } from './bytes';
import type { Exchange } from './exchange';
import { MessageWriter } from './message-writer';
import type { PreparedStatements } from './prepared-statements';
import { callOf } from './request';

const maxParameters = 65_535;

/** The messages of one round trip. `statements` is absent where none may be named. */
export function writeExchange(
  exchange: Exchange,
  settingsCall: Call | undefined,
  statements: PreparedStatements | undefined,
): Bytes[] {
  const { kind, calls, prelude, portal, limit, wantsColumns, timeout } = exchange.request;
  const writer = new MessageWriter();
  // A Close always succeeds, so its answer tells a backend that died in this request from one that died before.
  writer.close('P', kind === 'close' ? portal : '');
  for (const command of prelude) writeCommand(writer, exchange, command);
  if (settingsCall) {
    exchange.settingsCall = settingsCall;
    writeBinding(writer, exchange, settingsCall, '', statements);
    writer.execute('', 0);
  }
  if (exchange.precondition !== undefined) writeCommand(writer, exchange, exchange.precondition);
  if (kind === 'script') {
    writeScript(writer, exchange, settingsCall !== undefined && !exchange.inTransaction);
    return writer.finish();
  }
  for (const call of calls) {
    if (kind === 'statement') writeBinding(writer, exchange, call, portal, statements);
    else exchange.answers.push(new Answer(call));
    if (wantsColumns) writer.describe(portal);
    if (kind !== 'close') writer.execute(portal, limit);
    if (call.input !== undefined) writer.copy(call.input);
    // A timeout is for each statement, so the end of each has to be seen when it comes.
    if (timeout && calls.length > 1) writer.flush();
  }
  writer.sync();
  return writer.finish();
}

/** Only a script of several statements ends the implicit transaction that the settings began, so it is given one more. */
function writeScript(writer: MessageWriter, exchange: Exchange, followsSettings: boolean): void {
  const calls = followsSettings ? [callOf('select'), ...exchange.request.calls] : exchange.request.calls;
  exchange.scriptStart = exchange.answers.length;
  exchange.answers.push(...calls.map((call) => new Answer(call)));
  writer.query(calls.map(({ statement }) => sendable(statement.sql)).join('; '));
}

function writeCommand(writer: MessageWriter, exchange: Exchange, sql: string): void {
  writeBinding(writer, exchange, callOf(sql), '', undefined);
  writer.execute('', 0);
}

function writeBinding(
  writer: MessageWriter,
  exchange: Exchange,
  call: Call,
  portal: string,
  statements: PreparedStatements | undefined,
): void {
  const { statement, parameters } = call;
  if (parameters.length > maxParameters) {
    throw new ValueError(`A statement takes at most ${maxParameters} parameters. Bind a list as one array.`);
  }
  const answer = new Answer(call);
  exchange.answers.push(answer);
  if (statements === undefined || statement.isUnnamed) {
    writer.parse('', sendable(statement.sql));
    writer.bind(portal, '', parameters);
    return;
  }
  const prepared = statements.use(statement, exchange.request.settings?.namespace ?? '', writer);
  answer.prepared = prepared;
  answer.reusedStatement = statements.canReuse(prepared, exchange.startedIdle);
  if (!answer.reusedStatement) {
    writer.close('S', prepared.name);
    writer.parse(prepared.name, sendable(prepared.text));
  }
  writer.bind(portal, prepared.name, parameters);
  statements.noteBound(prepared);
}

function sendable(sql: string): string {
  const fault = textFault(sql);
  if (fault) throw new ValueError(`The SQL ${fault}.`);
  return sql;
}
