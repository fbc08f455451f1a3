-- One row per record, with what its texts say: its component, the work done and the failure mode.
-- `typed_kind` is what its type code says, and `kind` what the code and the text say together.
-- sources: judged_records, order_texts
create or replace temp view read_records as
select
    records.* exclude (component, kind, failure_mode),
    texts.component,
    stated(texts.component, texts.component_source) as stated_component,
    texts.component_source,
    coalesce(records.stated_work, texts.work_done) as work_done,
    texts.renews,
    case when records.kind = 'failure' then texts.failure_mode end as failure_mode,
    records.kind as typed_kind,
    case
        when records.started_at is null or records.cost < 0 then records.kind  -- an age, or a credit note
        when records.kind in ('service', 'inspection', 'other') and texts.renews then 'replacement'
        when records.kind = 'replacement' and not texts.renews and texts.work_done = 'check' then 'inspection'
        when records.kind = 'replacement' and not texts.renews and texts.work_done in ('top_up', 'adjustment')
            then 'service'
        else records.kind
    end as kind
from judged_records as records
left join order_texts as texts using (text_id)
