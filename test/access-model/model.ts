// Who may see what, in as few lines as it takes. It shares no code with the product.

const LEVELS = ['read', 'write', 'admin'];

export const covers = (granted, path) =>
  granted.endsWith('/') ? path.startsWith(granted) : path === granted;

/** Who sees each field. The first Ann has a permission of her own, and a later user with her key does not. */
const SEES = {
  note: () => true,
  salary: (user) => user.groups.has('hr'),
  review: (user) => user.isFirstAnn,
  margin: (user) => !user.groups.has('interns') && !user.formerGroups.has('interns'),
};

export const FIELD_KEYS = Object.keys(SEES);

export class Model {
  /** `{ key, token, admin, disabled, groups, formerGroups, deleted }` */
  users = [];
  groups = new Set();
  /** `{ path, subject, access }` */
  grants = [];
  /** Files and folders: `{ id, path, deleted, values, content, signedFor }` */
  items = [];
  /** `{ token, item, maker, ended }` */
  links = [];
  /** By mark: `{ what, field, holders }`. The holders are the items that have it or had it. */
  secrets = new Map();

  has(user, access, path) {
    if (user.deleted || user.disabled) return false;
    const subjects = ['everyone', `user:${user.key}`, ...[...user.groups].map((group) => `group:${group}`)];
    const gives = (grant) =>
      subjects.includes(grant.subject) && LEVELS.indexOf(grant.access) >= LEVELS.indexOf(access);
    return user.admin === true || this.grants.some((grant) => covers(grant.path, path) && gives(grant));
  }

  sees(user, field) {
    return user.admin === true || field === undefined || SEES[field](user);
  }

  mayKnow(user, { field, holders }) {
    return this.sees(user, field) && holders.some(({ path }) => this.has(user, 'read', path));
  }

  works({ ended, item, maker }) {
    return !ended && this.has(maker, 'admin', item.path);
  }

  /** A link gives names and content, and no values. */
  linkShows(link, { what, holders }) {
    const isBehind = ({ path, deleted }) => !deleted && covers(link.item.path, path);
    return this.works(link) && (what === 'name' || what === 'content') && holders.some(isBehind);
  }

  newReaders(from, to) {
    return this.users.filter((user) => this.has(user, 'read', to) && !this.has(user, 'read', from));
  }

  setGrant(path, subject, access, { replace = true } = {}) {
    const earlier = this.grants.find((grant) => grant.path === path && grant.subject === subject);
    if (earlier && !replace) return;
    this.grants = [
      ...this.grants.filter((grant) => grant !== earlier),
      ...(access ? [{ path, subject, access }] : []),
    ];
  }

  livingIn(path) {
    return this.items.filter((item) => !item.deleted && covers(path, item.path));
  }

  /** A move, or without `to` a delete. It returns the grants that it removed. */
  take(actor, from, to) {
    const moved = (path) => to && `${to}${path.slice(from.length)}`;
    const goesAlong = (path) => to !== undefined && this.has(actor, 'admin', moved(path));
    const affected = this.grants.filter(({ path }) => covers(from, path));
    const carried = affected.filter(({ path }) => goesAlong(path));
    const removed = affected.filter(
      ({ path }) => !path.endsWith('/') || (this.has(actor, 'admin', path) && (!to || goesAlong(path))),
    );
    const items = this.livingIn(from);
    for (const link of this.links) link.ended ||= items.includes(link.item) && !goesAlong(link.item.path);

    for (const item of items) Object.assign(item, to ? { path: moved(item.path) } : { deleted: true });
    this.grants = this.grants.filter((grant) => !removed.includes(grant));
    for (const { path, subject, access } of carried)
      this.setGrant(moved(path), subject, access, { replace: false });
    return removed;
  }
}
