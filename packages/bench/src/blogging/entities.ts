export class Blog {
  id!: number;
  name!: string;
  url!: string;
  posts: Post[] = [];
}

export class Post {
  id!: number;
  blogId!: number;
  title!: string;
  body!: string;
  views!: number;
  published!: boolean;
  createdAt!: Date;
  blog?: Blog;
}
