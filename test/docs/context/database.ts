export declare const pool: import('pg').Pool
export declare const postgres: typeof import('postgres').default
export const warehouse = { run: async (_sql: string, _params: unknown[]): Promise<object[]> => [] }
export const sql = 'select 1'
export const params: unknown[] = []
