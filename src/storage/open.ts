export { localStorage } from './local.js';
