import { forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { githubSync } from 'flexedge/modules/sync'
import { templates } from './templates/index.ts'

export const site = {
  templates,
  modules: [githubSync, forms(), mail()],
  languages: { en: '/', de: '/de/' },
  timeZone: 'Europe/Berlin',
  roles: ['member'],
  imageClasses: {
    'uk-align-left': 'Left',
    'uk-align-right': 'Right',
    'uk-border-rounded': 'Rounded',
    'uk-box-shadow-medium': 'Shadow',
  },
}
