// Runs the work on a pool from the copy of pg that is named.
const { Pool } = require(process.argv[2]);

const pool = new Pool({ connectionString: process.env.DATABASE_URL });
require('./work.cjs')(pool).then(async () => {
  console.log((await pool.query('select count(*) from notes')).rows[0].count);
  await pool.end();
});
