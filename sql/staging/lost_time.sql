-- One row per stoppage of known length, cut to the time in which no earlier one had the asset down already.
-- sources: items, stoppages
-- kept between runs
select
    asset_id, failed, started_at, known_until, to_seconds,
    least(greatest(from_seconds, max(to_seconds) over earlier), to_seconds) as any_from_seconds,
    least(greatest(from_seconds, max(case when failed then to_seconds end) over earlier), to_seconds)
        as failed_from_seconds
from stoppages
join items using (item_id)
where to_seconds is not null
window earlier as (
    partition by asset_id order by from_seconds, order_row rows between unbounded preceding and 1 preceding
)
