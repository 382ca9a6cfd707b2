import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

const animations = {
  fade: 'Fade in',
  'scale-up': 'Grow',
  'scale-down': 'Shrink',
  'slide-top': 'Slide in from above',
  'slide-bottom': 'Slide in from below',
  'slide-left': 'Slide in from the left',
  'slide-right': 'Slide in from the right',
  'slide-top-small': 'Nudge in from above',
  'slide-bottom-small': 'Nudge in from below',
  'slide-left-small': 'Nudge in from the left',
  'slide-right-small': 'Nudge in from the right',
  'slide-top-medium': 'Glide in from above',
  'slide-bottom-medium': 'Glide in from below',
  'slide-left-medium': 'Glide in from the left',
  'slide-right-medium': 'Glide in from the right',
  kenburns: 'Slow zoom',
  shake: 'Shake',
}

/** Prints nothing itself: it animates its children as they scroll into view. */
export const scrollspyDefinition = defineBlock({
  name: 'scrollspy',
  title: 'Scrollspy',
  icon: 'eye',
  palette: { group: 'Layout', synonyms: ['animation'] },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {animation.title}]',
  fields: {
    animation: field.options({
      label: 'Animation',
      options: animations,
      default: 'fade',
      columnWidth: 40,
    }),
    delay: field.number({ label: 'Delay in milliseconds', min: 0, integer: true, columnWidth: 30 }),
    repeat: field.checkbox({ label: 'Every time', columnWidth: 30 }),
  },
})
