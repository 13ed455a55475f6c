import { defineExtension } from 'fieldstone/extension';

/** Makes /v1/health answer what the contract does not allow. */
export default defineExtension({
  name: 'off-contract',
  async response(response) {
    const isHealth = (await response.clone().text()) === '{"status":"ok"}';
    return isHealth ? Response.json({ status: 7 }) : response;
  },
});
