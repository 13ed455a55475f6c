import { type Thumbnail, thumbnails } from '../../contract/thumbnails.ts';
import { route } from '../../core/http/route.ts';
import { thumbnailsOf } from './request.ts';

export const thumbnailRoutes = [
  route(thumbnails.get, async ({ services, viewer, body: { ids, size } }) => {
    const records = await services.files.getMany(ids);
    const readable = ids.flatMap((id) => records.get(id) ?? []).filter((file) => viewer.has('read', file));
    const found = await thumbnailsOf(services, viewer.config, readable, size);
    return { items: ids.map((id): Thumbnail => found.get(id) ?? { id, status: 'none', url: null }) };
  }),
];
