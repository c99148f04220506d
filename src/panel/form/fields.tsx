import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon, IconButton } from "../controls";
import {
  choicesOf,
  isMultiline,
  isSet,
  itemOf,
  itemsOf,
  membersOf,
  propertiesOf,
  textOf,
} from "./draft";
import type { Draft, Field, Problems } from "./draft";
import { TextBox, type Suggest } from "./text-box";

/** What every field of one form shares. */
export interface FormContext {
  problems: Problems;
  suggestFor: (field: Field) => Suggest | undefined;
}

interface Props {
  field: Field;
  draft: Draft;
  form: FormContext;
  onChange: (draft: Draft) => void;
}

export const controlSelector = "input, textarea, select";

export function Fields({ field, draft, form, onChange }: Props) {
  const members = membersOf(draft);
  // A group takes a whole row, so it goes last and the short fields can share one.
  const isGroup = ({ schema }: Field) => Number(schema.type === "object");
  const fields = propertiesOf(field).sort((first, second) => isGroup(first) - isGroup(second));
  return (
    <div class="fields">
      {fields.map((member) => (
        <AnyField
          key={member.name}
          field={member}
          draft={members.get(member.name) ?? null}
          form={form}
          onChange={(value) => onChange({ ...Object.fromEntries(members), [member.name]: value })}
        />
      ))}
    </div>
  );
}

function AnyField(props: Props) {
  const { type } = props.field.schema;
  if (type === "array") return <ListField {...props} />;
  if (type === "object") return <ObjectField {...props} />;
  return <ScalarField {...props} />;
}

function Name({ field }: { field: Field }) {
  return (
    <>
      <span class="name">{field.name}</span>
      {field.required && (
        <span class="tag" aria-hidden="true">
          required
        </span>
      )}
    </>
  );
}

function ScalarField({ field, draft, form, onChange }: Props) {
  const { type, description } = field.schema;
  const id = `field:${field.path}`;
  const value = textOf(field, draft);
  const choices = choicesOf(field);
  const problem = form.problems.get(field.path);
  const labelling = {
    id,
    "aria-describedby": `${id}:notes`,
    "aria-invalid": problem !== undefined,
    "aria-required": field.required,
  };
  return (
    <div class={isMultiline(field) || value.includes("\n") ? "field wide" : "field"}>
      <label for={id}>
        <Name field={field} />
      </label>
      {choices ? (
        <div class="select">
          <select
            {...labelling}
            class={value ? "" : "unset"}
            value={value}
            onChange={(event) => onChange(event.currentTarget.value)}
          >
            <option value="">Not set</option>
            {choices.map((choice) => (
              <option value={choice}>{choice}</option>
            ))}
          </select>
          <Icon name="chevron-down" />
        </div>
      ) : (
        <TextBox
          labelling={labelling}
          value={value}
          multiline={isMultiline(field)}
          placeholder={type === "string" ? undefined : type}
          suggest={form.suggestFor(field)}
          onChange={onChange}
        />
      )}
      <div id={`${id}:notes`}>
        {problem && <p class="problem">{problem}</p>}
        {description && <p class="hint">{description}</p>}
      </div>
    </div>
  );
}

function ObjectField(props: Props) {
  const { field, draft, form } = props;
  const [open, setOpen] = useState(field.required || isSet(field, draft));
  const hasProblem = [...form.problems.keys()].some((path) => path.startsWith(`${field.path}/`));
  return (
    <details
      class="field wide"
      open={open || hasProblem}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary>
        <Icon name="chevron-right" />
        <Name field={field} />
        {!field.required && isSet(field, draft) && <span class="tag">set</span>}
      </summary>
      <div class="nested" role="group" aria-label={field.name}>
        {field.schema.description && <p class="hint">{field.schema.description}</p>}
        <Fields {...props} />
      </div>
    </details>
  );
}

function ListField({ field, draft, form, onChange }: Props) {
  const items = itemsOf(field, draft);
  const group = useRef<HTMLFieldSetElement>(null);
  const focusAfterRender = useRef<"item" | "add">(undefined);
  useLayoutEffect(() => {
    const target =
      focusAfterRender.current === "item"
        ? `:scope > ol > li:last-child :is(${controlSelector}, button)`
        : ":scope > .buttons > button";
    if (focusAfterRender.current) group.current?.querySelector<HTMLElement>(target)?.focus();
    focusAfterRender.current = undefined;
  });

  function change(next: Draft, focus: "item" | "add") {
    focusAfterRender.current = focus;
    onChange(next);
  }

  return (
    <fieldset class={field.schema.items?.type === "object" ? "field wide" : "field"} ref={group}>
      <legend>
        <Name field={field} />
        {!items?.length && <span class="tag">{items ? "empty list" : "not set"}</span>}
      </legend>
      {field.schema.description && <p class="hint">{field.schema.description}</p>}
      <ol>
        {items?.map((item, index) => {
          const member = itemOf(field, index);
          const props = {
            field: member,
            draft: item,
            form,
            onChange: (value: Draft) => onChange(items.with(index, value)),
          };
          return (
            <li class="item">
              {member.schema.type === "object" ? (
                <div class="nested" role="group" aria-label={member.name}>
                  <Fields {...props} />
                </div>
              ) : (
                <AnyField {...props} />
              )}
              <IconButton
                icon="close"
                label={`Remove ${member.name}`}
                onClick={() => change(items.toSpliced(index, 1), "add")}
              />
            </li>
          );
        })}
      </ol>
      <div class="buttons">
        <button
          type="button"
          class="secondary"
          aria-label={`Add Item to ${field.name}`}
          onClick={() => change([...(items ?? []), null], "item")}
        >
          Add Item
        </button>
        {items && !field.required && (
          <button
            type="button"
            class="secondary"
            aria-label={`Unset ${field.name}`}
            onClick={() => change(null, "add")}
          >
            Unset
          </button>
        )}
      </div>
    </fieldset>
  );
}
