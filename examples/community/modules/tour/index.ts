import { defineModule } from 'hono-lantern/mvc'
import { ReportService } from './report-service.ts'
import { TourController } from './tour-controller.tsx'
import { calls, favourites, index, result } from './views.tsx'

export const tour = defineModule({
  name: 'tour',
  config: {
    services: { reports: { name: 'report', class: ReportService } },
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
    },
    navigation: [{ label: 'Tour', route: 'tour' }],
  },
})
