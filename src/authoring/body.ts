import { maskerOf } from './masker.ts'
import type { BodyPreview, Scope } from './scope.ts'

export interface Body {
  contentType: string | null
  /** In bytes. */
  size: number
  /** For a compressed response, its size once decoded, if that could be worked out. */
  decodedSize?: number
  /** The masked start of the body; `null` if it is binary or compressed. */
  text: string | null
  /** `text` is not all of it. */
  truncated: boolean
}

const TEXTUAL = /^text\/|json|xml|javascript|urlencoded|graphql|yaml|^multipart\/form-data/i
/** Decoding a stream is several times slower, and needs a decoder of its own. */
const UTF8 = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

/** A body as a profile holds it. */
export function describeBody(
  preview: BodyPreview | null,
  headers: Record<string, string | string[]>,
  scope: Scope,
): Body | null {
  if (!preview) return null
  const contentType = headers['content-type']?.toString() ?? null
  const { size, decodedSize } = preview
  const isCompressed =
    preview.isEncoded ?? !/^identity$/i.test(`${headers['content-encoding'] ?? 'identity'}`)
  const raw = isCompressed ? null : textOf(preview, contentType)
  if (raw === null)
    return {
      contentType,
      size,
      ...(decodedSize !== undefined && { decodedSize }),
      text: null,
      truncated: true,
    }
  const { text, lostFiles } = maskerOf(scope).maskBody(raw, contentType ?? '')
  // `cut` lets the profiler mask a secret of which only the first half is here.
  return {
    contentType,
    size,
    text: preview.truncated ? scope.mask(text, { cut: true }) : text,
    truncated: preview.truncated || lostFiles,
  }
}

/** `null` for a binary body. */
export function textOf(
  { start, truncated }: BodyPreview,
  contentType: string | null,
): string | null {
  if (typeof start === 'string') return start
  if (contentType !== null && !TEXTUAL.test(contentType)) return null
  const charset = /charset="?([\w-]+)/i.exec(contentType ?? '')?.[1] ?? 'utf-8'
  const text = /^utf-?8$/i.test(charset)
    ? UTF8.decode(truncated ? withoutCutCharacter(start) : start)
    : decoderFor(charset).decode(start, { stream: truncated })
  return contentType === null && /[\0\uFFFD]/.test(text) ? null : text
}

/** UTF-8 without the first bytes of a last character whose rest is missing. */
function withoutCutCharacter(bytes: Uint8Array): Uint8Array {
  for (let kept = 1; kept <= 3; kept++) {
    // A character's first byte begins with as many ones as it has bytes. Its others begin with one.
    const ones = Math.clz32(~((bytes.at(-kept) ?? 0) << 24))
    if (ones !== 1) return ones > kept && ones <= 4 ? bytes.subarray(0, -kept) : bytes
  }
  return bytes
}

function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { ignoreBOM: true })
  } catch {
    return new TextDecoder()
  }
}
