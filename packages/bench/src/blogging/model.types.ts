// Written by `keelson reflect`. Do not edit.
// Format 1, from ["entities.ts"]
import type { ReflectedClass, ReflectedTypes } from 'keelson/model';
import { Blog, Post } from './entities.ts';

export const types: ReflectedTypes = {
  version: 1,
  classes: (): ReflectedClass[] | [] => [
    {
      class: Blog,
      name: 'Blog',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        url: { kind: 'string' },
        posts: { class: Post, array: true },
      },
    },
    {
      class: Post,
      name: 'Post',
      members: {
        id: { kind: 'integer' },
        blogId: { kind: 'integer' },
        title: { kind: 'string' },
        body: { kind: 'string' },
        views: { kind: 'integer' },
        published: { kind: 'boolean' },
        createdAt: { kind: 'timestamp' },
        blog: { class: Blog, optional: true },
      },
    },
  ],
};
