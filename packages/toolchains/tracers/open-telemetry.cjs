// Prints the SQL of each span. Spans stay in memory, and no resource detector is loaded.
const assert = require('node:assert/strict');
const { PgInstrumentation } = require('@opentelemetry/instrumentation-pg');
const { BasicTracerProvider } = require('@opentelemetry/sdk-trace-base');

const open = new Set();
const processor = {
  onStart: (span) => open.add(span),
  onEnd(span) {
    open.delete(span);
    console.log(span.attributes['db.query.text'] ?? span.attributes['db.statement'] ?? span.name);
  },
};
const instrumentation = new PgInstrumentation({
  addSqlCommenterCommentToQueries: true,
  enhancedDatabaseReporting: true,
});
instrumentation.setTracerProvider(new BasicTracerProvider({ spanProcessors: [processor] }));

require('./work.cjs')(process.env.DATABASE_URL).then(() => assert.equal(open.size, 0, 'A span was left open.'));
