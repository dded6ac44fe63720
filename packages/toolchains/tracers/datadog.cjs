// Prints the SQL of each span that reaches a mock agent in this process. The tracer is given no other address.
const { createServer } = require('node:http');

const received = [];
const agent = createServer((request, response) => {
  request.on('data', (chunk) => received.push(chunk)).on('end', () => response.end('{}'));
});

agent.listen(0, '127.0.0.1', async () => {
  const { port } = agent.address();
  Object.assign(process.env, {
    DD_TRACE_AGENT_URL: `http://127.0.0.1:${port}`,
    DD_DOGSTATSD_HOST: '127.0.0.1',
    DD_DOGSTATSD_PORT: String(port),
    DD_INSTRUMENTATION_TELEMETRY_ENABLED: 'false',
    DD_REMOTE_CONFIGURATION_ENABLED: 'false',
    DD_FEATURE_FLAGS_ENABLED: 'false',
    DD_CRASHTRACKING_ENABLED: 'false',
    DD_RUNTIME_METRICS_ENABLED: 'false',
    DD_PROFILING_ENABLED: 'false',
    DD_APPSEC_ENABLED: 'false',
    DD_TRACE_STARTUP_LOGS: 'false',
    DD_DBM_PROPAGATION_MODE: 'full',
  });
  const tracer = require('dd-trace').init({ flushInterval: 0 });
  // A trace is sent only when every span in it has ended.
  await tracer.trace('the.request', () => require('./work.cjs')(process.env.DATABASE_URL));
  const deadline = Date.now() + 20_000;
  while (!Buffer.concat(received).includes('the.request') && Date.now() < deadline) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  console.log(
    Buffer.concat(received)
      .toString('latin1')
      .replace(/[^ -~]+/g, '\n'),
  );
  process.exit();
});
