export const show = (books) => console.log(books.map(({ title }) => title.toUpperCase()).join());
