import type { Element } from './xml.js';

/** Elements that have no bearing on a packet's bits or on their values. */
const NO_BEARING = new Set(
  `LongDescription ShortDescription Description NoteSet Note Unit Units AliasSet AncillaryDataSet Header UnitSet ToString ReferenceTime TimeAssociation SystemName
  ParameterProperties PhysicalAddress PhysicalAddressSet SizeRangeInCharacters ValidRange ValidRangeSet
  DefaultAlarm ContextAlarmList BinaryContextAlarmList DefaultRateInStream RateInStreamSet NextContainer
  AlgorithmSet MessageSet ServiceSet StreamSet MetaCommandRef ParameterRef BlockMetaCommand
  TransmissionConstraintList DefaultSignificance ContextSignificanceList Interlock VerifierSet
  ParameterToSetList ParametersToSuspendAlarmsOnSet`.split(/\s+/),
);

/** Elements whose attributes decide bits or values. On the others, real files carry all kinds of notes. */
const EXACT =
  /Encoding$|Calibrator$|InstanceRef$|^(Comparison|Term|SplinePoint|LinearAdjustment|Location.*|CRC|Checksum|LeadingSize)$/;
const NOTES = new Set(['name', 'shortDescription', 'changeThreshold', 'signed', 'hashSizeInBits']);

/**
 * Refuses the first thing in `element` that the reader has not asked for and that could matter. Nothing can then be
 * skipped in silence, not even what a later version of XTCE adds. Children named in `except` are not looked at.
 */
export function refuseUnread(element: Element, except: readonly string[] = []): void {
  const matters = ({ name }: Element): boolean => !NO_BEARING.has(name) && !except.includes(name);
  const attribute = EXACT.test(element.name) && element.unreadAttributes.find((name) => !NOTES.has(name));
  if (attribute) throw element.unsupported(`the attribute "${attribute}" of <${element.name}>`);
  const unread = element.unreadChildren.find(matters);
  if (unread) throw unread.unsupported();
  for (const child of element.readChildren) if (matters(child)) refuseUnread(child);
}
