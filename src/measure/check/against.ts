// Under --against both commits can still be executed, so large results are compared by their rows.
import { answerPairs, commitsMatch, COMMIT_LABELS } from '../../compare/answers.js';
import { answered, cellsByRecord, pairOf } from './pairs.js';
import type { Checking } from './types.js';

export async function compareWithOlder(checking: Checking): Promise<void> {
  const { state } = checking.journal;
  const ready = cellsByRecord(state);
  for (const records of answerPairs(state.run.against?.cells ?? [], state.run.cells)) {
    const [older, today] = records.flatMap((record) => {
      const cell = ready.get(record);
      return cell ? answered(checking, cell) : [];
    });
    if (!older || !today) continue;
    const isLarge = [older, today].some(({ answer }) =>
      [...(answer.noMain ? [] : [answer]), ...(answer.others ?? [])].some(({ arrow }) => !arrow),
    );
    const match = isLarge && (await commitsMatch(pairOf(checking, today, older, COMMIT_LABELS), records));
    if (match) checking.journal.add({ type: 'compared', cell: today.cell.id, match });
  }
}
