import { githubSync } from 'flexedge'
import { templates } from './templates/index.ts'

export const site = {
  templates,
  sync: githubSync,
  roles: ['member'],
  imageClasses: {
    'uk-align-left': 'Left',
    'uk-align-right': 'Right',
    'uk-border-rounded': 'Rounded',
    'uk-box-shadow-medium': 'Shadow',
  },
}
