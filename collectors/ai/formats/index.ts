import { anthropic } from './anthropic.ts'
import type { Format } from './format.ts'
import { openAiChat } from './openai-chat.ts'
import { openAiResponses } from './openai-responses.ts'

export const FORMATS: Format[] = [openAiChat, openAiResponses, anthropic]
