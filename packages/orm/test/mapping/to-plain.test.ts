import { toPlain } from 'keelson';

/** Everyone knows everyone, so there are as many paths as orders of the people. */
function crowd(size: number) {
  const people = Array.from({ length: size }, (_, id) => ({ id, tags: ['a'], best: {} as any, friends: [] as any[] }));
  for (const person of people) {
    person.friends = people
      .filter((other) => other !== person)
      .slice(person.id % 3)
      .slice(0, 4);
    person.best = people[(person.id * 7 + 1) % size];
    person.friends.push(people[(person.id * 5 + 2) % size]);
  }
  return people;
}

test('a dense graph grows in proportion to itself, and has each object whole at the top', () => {
  const sizeOf = (count: number) => JSON.stringify(toPlain(crowd(count))).length;
  expect(sizeOf(400)).toBeLessThan(5 * sizeOf(100));
  const people = crowd(100);
  expect(toPlain(people).map(({ friends }) => friends.map(({ id, tags, best }: any) => [id, tags, best.id]))).toEqual(
    people.map(({ friends }) => friends.map(({ id, tags, best }) => [id, tags, best.id])),
  );
});

test('what many objects share is whole in each of them, where it leads to no cycle', () => {
  const author = { badges: Array.from({ length: 50 }, (_, id) => ({ id })) };
  const posts = Array.from({ length: 200 }, (_, id) => ({ id, author }));
  expect(toPlain(posts)).toEqual(posts);
  expect(toPlain(posts)[0]!.author).not.toBe(author);
});

test('a ladder of shared objects is not walked once for each path', () => {
  let top: any = { rung: 0 };
  for (let rung = 1; rung <= 60; rung++) top = { rung, left: top, right: top };
  expect(toPlain(top).left.right.left.rung).toBe(57);
});
