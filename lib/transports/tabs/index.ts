export { acrossTabs, type AcrossTabsOptions } from './across-tabs.js';
