export const FILE_IT = { type: 'move', destinations: ['./filed/'] };

/** Shorthands for asking and deciding. */
export function approving(system) {
  const approvalsOf = async (file, api = system.api) => {
    await system.settle();
    return (await api.approvals.list({ query: { file: file.id } })).items;
  };
  return {
    approvalsOf,
    decide: (api, { id }, decision, more = {}) =>
      api.approvals.decide({ params: { id }, body: { decision, ...more } }),
    /** Starts a manual automation that asks about a file and then files it, and returns the approval. */
    async ask(file, step, more = {}) {
      const key = `ask-${file.id}`;
      const steps = [{ key: 'cfo', type: 'approval', ...step }, FILE_IT];
      await system.api.automations.put({
        params: { key },
        body: { name: key, trigger: { type: 'manual' }, steps, ...more },
      });
      await system.api.automations.run({ params: { key }, body: { files: [file.id] } });
      return (await approvalsOf(file))[0];
    },
    async runOf({ run }) {
      await system.settle();
      return system.api.runs.get({ params: { id: run } });
    },
  };
}
