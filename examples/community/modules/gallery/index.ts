import { defineModule } from 'hono-lantern/mvc'
import { FORM_BYTES } from '../site/limit-body.ts'
import { LikeService } from './like-service.ts'
import { explainOversizedUpload, MediaController, requireMember } from './media-controller.ts'
import { PictureService } from './picture-service.ts'
import { MAX_FILE_BYTES } from './schemas.ts'
import { home, list, show, upload } from './views.tsx'

const SCHEMA = [
  `create table if not exists pictures (
    id integer primary key autoincrement,
    author_id integer not null references users,
    title text not null,
    file text not null,
    width integer not null,
    height integer not null
  )`,
  `create table if not exists likes (
    picture_id integer not null references pictures on delete cascade,
    user_id integer not null references users,
    primary key (picture_id, user_id)
  )`,
]

export const gallery = defineModule({
  name: 'gallery',
  config: {
    database: { schema: SCHEMA },
    services: {
      pictures: { name: 'picture', class: PictureService },
      likes: { name: 'like', class: LikeService },
    },
    routes: {
      home: { path: '/', defaults: { controller: 'media', action: 'home' }, methods: ['GET'] },
      media: {
        path: '/media[/:action[/:id[/:subaction]]]',
        constraints: { id: '\\d+' },
        defaults: { controller: 'media', action: 'index' },
      },
    },
    bodyLimits: { media: MAX_FILE_BYTES + FORM_BYTES },
    controllers: {
      factories: { media: (container) => new MediaController(container.get('broker')) },
    },
    views: { 'media/home': home, 'media/index': list, 'media/show': show, 'media/upload': upload },
    navigation: [{ label: 'Gallery', route: 'media' }],
  },
  onBootstrap({ events }) {
    events.onDispatch(MediaController, requireMember, 100)
    events.on('dispatch.error', explainOversizedUpload)
  },
})
