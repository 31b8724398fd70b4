import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import type { ValidationData } from './index.ts'

export function validationFindings({ validations }: Snapshot<ValidationData>): Finding[] {
  return validations
    .filter(({ valid }) => valid === false)
    .map(({ operation, target, errors, fields }) => {
      const ofFields = fields.flatMap(({ name, errors = [] }) =>
        errors.map((error) => `${name}: ${error}`),
      )
      const subject = operation ?? target
      return {
        type: 'invalid',
        level: 'warn',
        title: `Validation failed${subject ? ` for ${subject}` : ''}`,
        detail: [...errors, ...ofFields].join('\n'),
      }
    })
}
