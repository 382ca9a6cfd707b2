import { defineTemplate } from 'flexedge'

// Neither has pages to visit: a tag's posts are listed by the blog.

export const tag = defineTemplate({ name: 'tag', parents: ['tags'], children: { templates: [] } })

export const tags = defineTemplate({ name: 'tags', children: { templates: [tag], sort: 'title' } })
