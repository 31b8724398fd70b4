import { existsSync, readdirSync } from 'node:fs'
import { findProgram } from './programs.js'

const DEBIAN_POSTGRES = '/usr/lib/postgresql'

/** The servers that the tests start: the programs each needs, and its Debian package. */
export const SERVERS = {
  postgres: { programs: ['initdb', 'postgres'], systemPackage: 'postgresql' },
  mariadb: { programs: ['mariadb-install-db', 'mariadbd'], systemPackage: 'mariadb-server' },
  redis: { programs: ['redis-server'], systemPackage: 'redis-server' },
}

/** The paths of a server's programs, or `undefined` if one is missing. */
export function findServer(name) {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : []
  const folders = ['/usr/sbin', ...versions.map((version) => `${DEBIAN_POSTGRES}/${version}/bin`)]
  const paths = SERVERS[name].programs.map((program) => findProgram([program], folders))
  return paths.every(Boolean) ? paths : undefined
}
