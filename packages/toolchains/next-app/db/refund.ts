import type { Till } from './decorated';

/** Saves a refund with a label, and reports the schema and what another context then reads. */
export async function refund(
  Context: new (options: { connection?: string }) => Pick<Till, keyof Till>,
  connection?: string,
): Promise<Response> {
  const [writer, reader] = [new Context({ connection }), new Context({ connection })];
  await writer.database.ensureCreated();
  writer.refunds.add({ cents: 250, labels: [{}] });
  await writer.saveChanges();
  const { cents, labels } = await reader.refunds.include('labels').first();
  await Promise.all([writer.dispose(), reader.dispose()]);
  return Response.json({ script: writer.database.createScript(), cents, labels: labels.length });
}
