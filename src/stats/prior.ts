/**
 * What is assumed where fewer than three trials cannot show it, as standard deviations of a logarithm. Recorded ratios
 * varied by up to 8% between JVMs, and by about 20% between samples. So few degrees of freedom allow for much more.
 */
export const PRIOR = { betweenJvms: 0.15, betweenSamples: 0.2, freedom: 4 };
