import type { Broker, ServiceDependencies } from 'hono-lantern/broker'
import type { Container } from 'hono-lantern/mvc'
import type { LikeService } from './gallery/like-service.ts'
import type { PictureService } from './gallery/picture-service.ts'
import type { AssistantService } from './tour/assistant-service.ts'
import type { ReportService } from './tour/report-service.ts'
import type { Authenticator } from './users/auth-responders.ts'
import type { UserService } from './users/user-service.ts'

/** What the modules register with the broker. It types every call. */
interface CommunityServices {
  user: UserService
  auth: Authenticator
  picture: PictureService
  like: LikeService
  report: ReportService
  assistant: AssistantService
}

export type CommunityBroker = Broker<CommunityServices>

declare module 'hono-lantern/mvc' {
  interface Services {
    broker: CommunityBroker
  }
}

/** What a service's constructor is given. */
export type Dependencies<Options = unknown> = ServiceDependencies<
  CommunityServices,
  Options,
  Container
>
