import { defineModule } from 'hono-lantern/mvc'
import { AssistantService } from './assistant-service.ts'
import { CHAT_PATH, chat } from './chat.ts'
import { MODEL_PATH, pretendModel } from './pretend-model.ts'
import { ReportService } from './report-service.ts'
import { TourController } from './tour-controller.tsx'
import { answer, calls, chatRoom, favourites, index, result } from './views.tsx'

export const tour = defineModule({
  name: 'tour',
  config: {
    services: {
      reports: { name: 'report', class: ReportService },
      assistant: { name: 'assistant', class: AssistantService },
    },
    routes: {
      // These two are broken on purpose.
      'missing-controller': { path: '/missing/:controller' },
      'invalid-controller': { path: '/shop', defaults: { controller: 'shop' } },
      tour: { path: '/tour[/:action]', defaults: { controller: 'tour', action: 'index' } },
    },
    controllers: {
      factories: { tour: (container) => new TourController(container.get('broker')) },
      services: { shop: { opens: 'soon' } },
    },
    views: {
      'tour/index': index,
      'tour/favourites': favourites,
      'tour/result': result,
      'tour/fetch': calls,
      'tour/model': answer,
      'tour/chat': chatRoom,
    },
    navigation: [{ label: 'Tour', route: 'tour' }],
  },
  onBootstrap({ app, container }) {
    app.post(MODEL_PATH, pretendModel)
    app.get(CHAT_PATH, chat(container.get('broker')))
  },
})
