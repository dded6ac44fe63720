import { Till } from '../../db/decorated';
import { refund } from '../../db/refund';

export const dynamic = 'force-static';

export const GET = () => refund(Till, process.env.DECORATED_URL);
