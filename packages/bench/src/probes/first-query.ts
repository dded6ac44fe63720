// Run as a process: loads one library, looks up one row and exits.
import { openContender } from '../contenders/contender.ts';

const [id, url] = process.argv.slice(2);
const post = await (await openContender(id, url)).findPost(1);
if (post?.id !== 1) throw new Error(`${id} did not find the post.`);
console.log(performance.now());
process.exit();
