with analyst_bins as (
    select * from {{ ref('bin_stats') }}
    where bin_source = 'analyst' and sample = 'train'
),

bin_warnings as (
    {{ creditmart._bin_warnings('analyst_bins') }}
),

unseen as (
    select
        model_id,
        feature,
        sample,
        sum(case when is_unseen then observations else 0 end) / nullif(sum(observations), 0) as share
    from {{ ref('scored_bins') }}
    group by model_id, feature, sample
),

shared_obligors as (
    select obligor_id
    from {{ ref('population') }}
    where sample in ('train', 'test')
    group by obligor_id
    having count(distinct sample) > 1
)

select
    'out of date' as kind,
    subject,
    'The candidate is out of date: ' || change || '. It scores as it was fitted until you run `creditmart fit`.'
        as message
from {{ ref('_candidate_changes') }}

union all

select
    kind,
    subject,
    message
from bin_warnings

union all

select
    'unseen values' as kind,
    feature as subject,
    'In the sample "' || sample || '", ' || round(100 * share, 1) || '% of "' || feature
    || '" are values that the model "' || model_id || '" never saw in training. See the mart scored_bins.' as message
from unseen
where share > {{ creditmart._number(creditmart.setting('unseen_warning_share')) }}

union all

select
    'shared obligors' as kind,
    'sample_column' as subject,
    count(*) || ' obligor(s) are in both train and test, so the test figures may flatter the model.' as message
from shared_obligors
having count(*) > 0

union all

select
    'one class' as kind,
    sample as subject,
    'The sample "' || sample || '" has no ' || case when sum(defaults) = 0 then 'bads' else 'goods' end
    || ', so it has no WoE, AUC or KS.' as message
from {{ ref('cohorts') }}
group by sample
having sum(defaults) in (0, sum(observations))
