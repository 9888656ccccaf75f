{%- set tolerance = creditmart.setting('gap_tolerance') %}
{%- set models = [] %}
{%- for model in creditmart._audited_models() if model.ids | length == 2 %}
{%- do models.append({
    'model_id': model.name, 'rounding': 0.5 * 10 ** -model.decimals if model.decimals else 0,
    'tolerance': [tolerance, 0.02 if model.decimals else 0] | max,
}) %}
{%- endfor %}

with models as (
    {{ creditmart._literal_rows({'model_id': 'text', 'rounding': 'double', 'tolerance': 'double'}, models) }}
),

periods as (
    select
        *,
        count(period) over (partition by model_id) > 0 as has_periods
    from {{ ref('reconciliation_by_period') }}
    where share_differing is not null
),

-- Rows whose log-odds rounding has blurred say nothing. A keyed sample of the others bounds the work.
usable as (
    select
        compared.model_id,
        compared.period,
        compared.observation_id,
        case when compared.status = 'matches' then 0 else compared.gap end as gap,
        models.tolerance,
        row_number() over (
            partition by compared.model_id, compared.period
            order by {{ creditmart._uniform('compared.observation_id', 'diagnosis') }}, compared.observation_id
        ) as draw
    from {{ ref('reconciliation') }} as compared
    inner join models on compared.model_id = models.model_id
    inner join periods on compared.model_id = periods.model_id and compared.period is not distinct from periods.period
    where
        periods.differing > 0
        and (periods.period is not null or not periods.has_periods)
        and compared.gap is not null
        and models.rounding <= models.tolerance / 2 * compared.reported_pd * (1 - compared.reported_pd)
),

gaps as (
    select * from usable
    where draw <= 10000
),

findings as (
    {%- if models %}
    {{ creditmart._gap_findings('gaps', ref('_features')) }}
    {%- else %}
    select
        model_id,
        period,
        0 as step,
        model_id as term,
        model_id as finding,
        model_id as class,
        gap as share,
        gap as stated,
        gap as implied,
        gap as median_gap,
        gap as gap_less_constant
    from gaps
    {%- endif %}
),

completed as (
    select
        periods.model_id,
        periods.period,
        row_number() over (partition by periods.model_id, periods.period order by findings.step) as finding_number,
        findings.term,
        coalesce(findings.finding, case when periods.differing = 0 then 'none' else 'unexplained' end) as finding,
        findings.class as found_where,
        findings.share as share_of_spread,
        findings.stated as stated_coefficient,
        findings.implied as implied_coefficient,
        periods.median_gap,
        periods.median_gap - coalesce(findings.median_gap - findings.gap_less_constant, 0) as gap_less_constant
    from periods
    left join findings on periods.model_id = findings.model_id and periods.period is not distinct from findings.period
    where periods.period is not null or not periods.has_periods
)

select
    *,
    case
        when finding = 'none' then 'Every reported PD that could be recomputed matches.'
        when finding = 'unexplained' then 'Some rows differ in a way that follows no term. See the mart reconciliation.'
        when finding = 'left out' and stated_coefficient is not null
            then
                'The reported PDs leave out the intercept of ' || stated_coefficient || '. The median gap in log-odds'
                || ' is ' || round(median_gap, 2) || ', of which ' || round(gap_less_constant, 2) || ' then remains.'
        when finding = 'constant shift'
            then
                'All log-odds are shifted by ' || round(implied_coefficient - stated_coefficient, 4)
                || ', as if the intercept were ' || round(implied_coefficient, 4) || ' or a mean differed.'
        when finding = 'left out' then 'The reported PDs leave out "' || term || '".'
        when finding = 'other coefficient'
            then
                '"' || term || '" acts as if its coefficient were ' || round(implied_coefficient, 4) || ' and not '
                || stated_coefficient || ', or its standard deviation or unit differed.'
        when finding = 'missing values'
            then 'Where "' || term || '" is missing, the system used another rule, or had a value.'
        when finding = 'floor or cap'
            then 'Where "' || term || '" is ' || found_where || ', the system held it otherwise.'
        when finding = 'category'
            then 'The system gave ' || coalesce(found_where, 'the categories') || ' of "' || term || '" another weight.'
        else
            'The gap, with a median of ' || round(gap_less_constant, 2) || ', follows "' || term
            || '" but no one coefficient gives it. The value that was scored is probably not the stored one.'
    end as message
from completed
order by model_id, period, finding_number
