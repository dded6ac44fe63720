import { Till } from '../../db/reflected';
import { refund } from '../../db/refund';

export const dynamic = 'force-static';

export const GET = () => refund(Till, process.env.REFLECTED_URL);
