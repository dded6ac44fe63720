// Run as a process. Prints the most megabytes that were resident while one contender imported so many rows.
import { openShopContender } from '../shop/contenders/shop-contender.ts';
import { newProducts } from '../shop/data.ts';

const [id, url, rows] = process.argv.slice(2);
const contender = await openShopContender(id, url);
let peak = 0;
setInterval(() => {
  peak = Math.max(peak, process.memoryUsage.rss());
}, 5);
await contender.importProducts?.(newProducts(Number(rows)));
console.log(peak / 2 ** 20);
process.exit();
