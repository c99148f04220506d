import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { post } from "../bridge";
import { Icon, IconButton, ProgressBar } from "../controls";
import type { Input } from "../form/draft";
import { formatCount, formatDuration, textIn, type Block } from "./output";
import type { Run } from "./runs";

/** Laying out megabytes of text stalls the page, so that waits for the user's word. */
const firstCharacters = 100_000;
const copiedMilliseconds = 1500;

interface Props {
  run: Run | undefined;
  wrap: boolean;
  onWrap: (wrap: boolean) => void;
  onPage: (input: Input, page: number) => void;
}

export function ResultView({ run, wrap, onWrap, onPage }: Props) {
  const section = useRef<HTMLElement>(null);
  const body = useRef<HTMLDivElement>(null);
  const [showsInput, setShowsInput] = useState(false);
  const output = run?.kind === "finished" ? run.output : undefined;
  const text = output ? textIn(output) : "";
  const progress = run?.kind === "running" ? run.progress : undefined;

  // In a narrow panel the result is below the form, and can be out of sight.
  const earlierKind = useRef(run?.kind);
  useLayoutEffect(() => {
    const isHidden = (section.current?.getBoundingClientRect().top ?? 0) > innerHeight * 0.8;
    if (earlierKind.current === "running" && isHidden) {
      section.current?.scrollIntoView({ block: "nearest" });
    }
    earlierKind.current = run?.kind;
  }, [run?.kind]);

  return (
    <section class="result" aria-label="Result" ref={section}>
      <header>
        <h2>Result</h2>
        <p class="summary" role="status">
          {run && <Summary run={run} />}
        </p>
        {run && output?.cursor && (
          <button
            type="button"
            class="secondary"
            onClick={() => {
              body.current?.focus();
              // A cursor belongs to the arguments that were sent, whatever the form shows by now.
              onPage({ ...run.input, cursor: output.cursor }, run.page + 1);
            }}
          >
            Next Page
          </button>
        )}
        {run && Object.keys(run.input).length > 0 && (
          <IconButton
            icon="json"
            label="Show Arguments"
            pressed={showsInput}
            onClick={() => setShowsInput(!showsInput)}
          />
        )}
        {text && (
          <IconButton
            icon="word-wrap"
            label="Wrap Lines"
            pressed={wrap}
            onClick={() => onWrap(!wrap)}
          />
        )}
        {text && <CopyButton text={text} />}
      </header>
      {run?.kind === "running" && (
        <ProgressBar
          label="Running"
          fraction={progress?.total ? progress.progress / progress.total : undefined}
        />
      )}
      <div
        ref={body}
        class={wrap ? "output wrap" : "output"}
        role="group"
        aria-label="Output"
        tabIndex={run ? 0 : undefined}
      >
        {!run && <p class="hint">What an agent would get appears here.</p>}
        {run && showsInput && <pre class="sent">{JSON.stringify(run.input, null, 2)}</pre>}
        {progress && <p class="hint">{progress.message}</p>}
        {output?.isError ? (
          <p class="problem" role="alert">
            {text}
          </p>
        ) : (
          output?.blocks.map((block) => <BlockView block={block} />)
        )}
      </div>
    </section>
  );
}

function Summary({ run }: { run: Run }) {
  if (run.kind === "running") return <>Running…</>;
  if (run.kind === "cancelled")
    return (
      <>
        <Icon name="circle-slash" />
        Cancelled
      </>
    );
  const { output, milliseconds, page } = run;
  const { length } = textIn(output);
  const facts = [
    `${output.isError ? "Failed" : "Done"} in ${formatDuration(milliseconds)}`,
    (page > 1 || output.cursor) && `page ${page}`,
    length > 0 && !output.isError && formatCount(length, "character"),
  ];
  return (
    <>
      <Icon name={output.isError ? "error" : "pass"} />
      <span>{facts.filter(Boolean).join(" · ")}</span>
    </>
  );
}

function CopyButton({ text }: { text: string }) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), copiedMilliseconds);
    return () => clearTimeout(timer);
  }, [copied]);
  return (
    <IconButton
      icon={copied ? "check" : "copy"}
      label={copied ? "Copied" : "Copy"}
      onClick={() => {
        post({ type: "copy", text });
        setCopied(true);
      }}
    />
  );
}

function BlockView({ block }: { block: Block }) {
  switch (block.type) {
    case "text":
      return <TextView text={block.text} />;
    case "image":
      return (
        <img
          src={`data:${block.mimeType};base64,${block.data}`}
          alt={`An image of type ${block.mimeType}`}
        />
      );
    case "binary":
      return (
        <p class="hint">
          Binary content: {formatCount(block.bytes, "byte")} of {block.mimeType}. An agent gets it
          as base64.
        </p>
      );
  }
}

function TextView({ text }: { text: string }) {
  const [showsAll, setShowsAll] = useState(false);
  if (text === "") return <p class="hint">The text is empty.</p>;
  if (showsAll || text.length <= firstCharacters) return <pre>{text}</pre>;
  return (
    <>
      <pre>{text.slice(0, firstCharacters)}</pre>
      <button type="button" class="secondary" onClick={() => setShowsAll(true)}>
        Show {formatCount(text.length - firstCharacters, "More Character")}
      </button>
    </>
  );
}
