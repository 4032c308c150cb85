/**
 * What is assumed of different code until its trials show better, as standard deviations of a log ratio. Recorded
 * ratios varied by up to 8% between JVMs, and by about 20% between samples. So few degrees of freedom allow for more.
 */
export const PRIOR = { betweenJvms: 0.15, betweenSamples: 0.2, freedom: 4 };
