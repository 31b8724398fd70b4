export const LANTERN_VERSION = '0.1.0'
