// For npm run test:probe: gives features a tag that plain tests lack, and makes an idle when fail.

import { configure, use } from 'blockspec';

configure({ strict: true });
use({ name: 'tags features', visitFeature: (feature) => feature.tag('feature') });
