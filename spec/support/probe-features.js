// `npm run test:probe` requires this file. The tag lets that command select the features, and leave out plain tests.
// Strict makes a feature fail if it also passes without its `when`.

import { configure, use } from 'blockspec';

configure({ strict: true });
use({ name: 'tags features', visitFeature: (feature) => feature.tag('feature') });
